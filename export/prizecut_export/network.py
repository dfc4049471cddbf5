"""The paper's network (section 4), in PyTorch Geometric. This file is its definition."""

from torch import Tensor, nn, ones, zeros
from torch_geometric.nn import TransformerConv

FEATURE_VERSION = 1
NODE_FEATURES = 16
ARC_FEATURES = 10
# The features of a node and of an arc, by version. Each version begins with those before it.
SHAPES = {FEATURE_VERSION: (NODE_FEATURES, ARC_FEATURES), 2: (24, 16)}

WIDTH = 64
ARC_WIDTH = 32
HEADS = 8
HIDDEN = 512
LAYERS = 3


class Normalise(nn.Module):
    """Centres and scales each feature, and clips what lies far outside the training data."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, features: int) -> None:
        super().__init__()
        self.register_buffer("mean", zeros(features))
        self.register_buffer("deviation", ones(features))

    def fit(self, rows: Tensor) -> None:
        self.mean.copy_(rows.mean(0))
        # The floor keeps a feature that hardly varies in training from swamping the rest later.
        self.deviation.copy_(rows.std(0, correction=0).clamp(min=0.05))

    def forward(self, features: Tensor) -> Tensor:
        return ((features - self.mean) / self.deviation).clamp(-8, 8)


class Layer(nn.Module):
    """Attention and then a feed-forward step, each with a skip connection and batch norm."""

    def __init__(self, dropout: float, hidden: int) -> None:
        super().__init__()
        self.dropout = nn.Dropout(dropout)
        self.attend = TransformerConv(
            WIDTH, WIDTH // HEADS, heads=HEADS, edge_dim=ARC_WIDTH, dropout=dropout
        )
        self.attend_norm = nn.BatchNorm1d(WIDTH)
        self.feed = nn.Sequential(nn.Linear(WIDTH, hidden), nn.PReLU(), nn.Linear(hidden, WIDTH))
        self.feed_norm = nn.BatchNorm1d(WIDTH)

    def forward(self, nodes: Tensor, ends: Tensor, arcs: Tensor) -> Tensor:
        nodes = self.attend_norm(nodes + self.attend(self.dropout(nodes), ends, arcs))
        result: Tensor = self.feed_norm(nodes + self.feed(self.dropout(nodes)))
        return result


def _head() -> nn.Module:
    return nn.Sequential(nn.Linear(WIDTH, WIDTH), nn.PReLU(), nn.Linear(WIDTH, 1))


class Network(nn.Module):
    def __init__(
        self, dropout: float = 0.0, hidden: int = HIDDEN, features: int = FEATURE_VERSION
    ) -> None:
        super().__init__()
        self.features = features
        of_node, of_arc = SHAPES[features]
        self.normalise_nodes = Normalise(of_node)
        self.normalise_arcs = Normalise(of_arc)
        self.embed_nodes = nn.Linear(of_node, WIDTH)
        self.embed_arcs = nn.Linear(of_arc, ARC_WIDTH)
        self.layers = nn.ModuleList(Layer(dropout, hidden) for _ in range(LAYERS))
        self.member = _head()
        self.stop = _head()

    def forward(self, nodes: Tensor, ends: Tensor, arcs: Tensor) -> tuple[Tensor, Tensor]:
        """Return the logits of p and τ for each node. `ends` has each arc's source and target."""
        nodes = self.embed_nodes(self.normalise_nodes(nodes))
        arcs = self.embed_arcs(self.normalise_arcs(arcs))
        for layer in self.layers:
            nodes = layer(nodes, ends, arcs)
        return self.member(nodes)[:, 0], self.stop(nodes)[:, 0]
