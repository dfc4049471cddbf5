"""The dense twin: the same weights and results on batches of complete graphs, without scatter.

An arc's embedding is linear in its features. So the twin folds that map into the queries
and the values, and never builds an embedding for each arc.
"""

from typing import cast

import torch
from torch import Tensor, nn

from .network import HEADS, WIDTH, Layer, Network

HEAD_WIDTH = WIDTH // HEADS


class Dense(nn.Module):
    def __init__(self, network: Network, bfloat16: bool = False) -> None:
        """With `bfloat16`, the feed-forward steps train in it. Times are too fine for it."""
        super().__init__()
        self.network = network
        self.coarse = bfloat16

    def forward(self, nodes: Tensor, arcs: Tensor) -> Tensor:
        """Map [graph, node, :] and [graph, source, target, :] to logits [graph, node, 2]."""
        net = self.network
        graphs, size = nodes.shape[:2]
        hidden = net.embed_nodes(net.normalise_nodes(nodes.flatten(0, 1)))
        incoming = net.normalise_arcs(arcs).transpose(1, 2).contiguous()
        index = torch.arange(size, device=nodes.device)
        others = (index[:, None] != index).to(nodes.dtype)
        for module in net.layers:
            layer = cast(Layer, module)
            attended = self._attend(layer, layer.dropout(hidden), incoming, others)
            hidden = layer.attend_norm(hidden + attended)
            hidden = layer.feed_norm(hidden + self._feed(layer, layer.dropout(hidden)))
        return torch.cat([net.member(hidden), net.stop(hidden)], 1).view(graphs, size, 2)

    def _feed(self, layer: Layer, hidden: Tensor) -> Tensor:
        if not (self.coarse and self.training):
            return cast(Tensor, layer.feed(hidden))
        with torch.autocast(hidden.device.type, torch.bfloat16):
            return cast(Tensor, layer.feed(hidden)).float()

    def _attend(self, layer: Layer, hidden: Tensor, incoming: Tensor, others: Tensor) -> Tensor:
        conv, embed = layer.attend, self.network.embed_arcs
        features = embed.in_features
        shape = (incoming.shape[0], incoming.shape[1], HEADS, HEAD_WIDTH)
        # One block for each head, so that a plain product serves them all.
        blocks = torch.eye(HEADS, device=hidden.device).view(HEADS, 1, HEADS, 1)
        arc_map = (conv.lin_edge.weight @ embed.weight).view(HEADS, HEAD_WIDTH, 1, features)
        arc_map = (arc_map * blocks).view(WIDTH, HEADS * features)
        # The arcs' bias shifts all scores of one target alike, so only the values need it.
        value = (conv.lin_value(hidden) + conv.lin_edge(embed.bias)).view(shape).transpose(1, 2)
        query = conv.lin_query(hidden).view(shape) * HEAD_WIDTH**-0.5
        key = conv.lin_key(hidden).view(shape).permute(0, 2, 3, 1)

        # Scores and weights are [graph, target, head, source].
        arc_query = (query.view(-1, WIDTH) @ arc_map).view(*shape[:3], features)
        scores = (query.transpose(1, 2) @ key).transpose(1, 2) + arc_query @ incoming.mT
        weights = (scores + (others[:, None] - 1) * 1e9).softmax(3) * others[:, None]
        weights = layer.dropout(weights)

        from_nodes = (weights.transpose(1, 2) @ value).transpose(1, 2).reshape(-1, WIDTH)
        from_arcs = (weights @ incoming).view(-1, HEADS * features) @ arc_map.T
        return cast(Tensor, from_nodes + from_arcs + conv.lin_skip(hidden))
