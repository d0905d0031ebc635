// Compression that has been checked by undoing it.

/** Nothing where the browser cannot do it, or does it wrongly. */
export async function gzipped(source: Blob): Promise<Blob | undefined> {
  const through = (content: Blob, stream: GenericTransformStream) =>
    new Response(new Response(content).body?.pipeThrough(stream)).blob();
  try {
    const packed = await through(source, new CompressionStream("gzip"));
    // Safari near 16.4 can cut the output short.
    const unpacked = await through(packed, new DecompressionStream("gzip"));
    return unpacked.size === source.size ? packed : undefined;
  } catch {
    // That, or a browser with no such streams.
    return undefined;
  }
}
