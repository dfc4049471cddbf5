// Package models embeds the trained networks. Each has a card beside it, in JSON.
package models

import "embed"

// Files holds NAME.onnx for each built-in model.
//
//go:embed n??.onnx general.onnx
var Files embed.FS
