/** One field of a Protocol Buffers message, with a number or a length below 128. */
function field(number, ...content) {
  if (typeof content[0] === "number") return Buffer.from([number << 3, content[0]]);
  const bytes = Buffer.concat(content.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([(number << 3) | 2, bytes.length]), bytes]);
}

/** An ONNX model whose probability is the sigmoid of its one feature. */
export function sigmoidFile(name) {
  const node = field(1, field(1, "X"), field(2, "probability"), field(4, "Sigmoid"));
  const floatInput = field(11, field(1, "X"), field(2, field(1, field(1, 1))));
  const graph = field(7, node, floatInput, field(12, field(1, "probability")));
  const [irVersion, opset] = [field(1, 8), field(8, field(2, 13))];
  return { name, mimeType: "application/octet-stream", buffer: Buffer.concat([irVersion, graph, opset]) };
}
