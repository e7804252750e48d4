"""Two-component spinors and their products, in the conventions of the paper's appendix A."""
