"""What readers get: figures, reports and exports, and the files that hold them."""
