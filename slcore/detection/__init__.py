"""The sparsity-likelihood detector. Arrays only, no finance."""
