const STEP_BYTES = 2 ** 20;

/** Compares two bodies a slice at a time, and leaves both readable. */
export async function bodiesAreSame(first: Response, second: Response): Promise<boolean> {
  const [a, b] = await Promise.all([first.clone().blob(), second.clone().blob()]);
  if (a.size !== b.size) return false;
  for (let start = 0; start < a.size; start += STEP_BYTES) {
    const read = async (blob: Blob): Promise<Uint8Array> =>
      new Uint8Array(await blob.slice(start, start + STEP_BYTES).arrayBuffer());
    const [left, right] = await Promise.all([read(a), read(b)]);
    if (left.some((byte, index) => byte !== right[index])) return false;
  }
  return true;
}
