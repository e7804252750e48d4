"""Why a user's amplitude fails its check: one module for each family of causes."""
