"""Train prizecut's network on samples from `solver collect`, and export it to ONNX."""
