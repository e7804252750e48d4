"""Where digits are lost, over energy or angle."""
