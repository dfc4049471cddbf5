"""Train prizecut's network on samples from `solver collect`, and export it to ONNX."""

import os

# PyTorch's exporter loads onnxruntime where it is installed, which would start its telemetry.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
