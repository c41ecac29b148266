from slcore.cli import main

raise SystemExit(main())
