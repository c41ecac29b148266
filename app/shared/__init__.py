"""What the pages share: the state, the sidebar, and the drawing of documents and charts."""
