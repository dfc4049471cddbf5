# The paper's full budget and settings: `make train MODEL=paper/n25`. We have not run it.
train: ../../../runs/paper/n25/train
validation: ../../../runs/paper/n25/validation
test: ../../../runs/paper/n25/test
model: ../../../runs/paper/n25/n25.onnx
checkpoint: ../../../runs/paper/n25/checkpoint.pt
epochs: 400
learning-rate: 0.0003
decay: false
dropout: 0.1
device: cpu # cuda, with a GPU
