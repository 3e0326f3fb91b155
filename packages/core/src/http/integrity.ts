/** A SHA-2 hash in base64. */
export async function digest(bits: number, data: BufferSource): Promise<string> {
  return btoa(
    String.fromCharCode(...new Uint8Array(await crypto.subtle.digest(`SHA-${bits}`, data))),
  );
}

/** Whether `response` meets the strongest hashes in `integrity`. `undefined` if it names none. */
export async function meetsIntegrity(
  response: Response,
  integrity: string,
): Promise<boolean | undefined> {
  for (const bits of [512, 384, 256]) {
    const hashes = integrity.match(new RegExp(`sha${bits}-[\\w+/-]*`, 'gi'));
    if (!hashes) continue;
    const actual = (await digest(bits, await response.clone().arrayBuffer())).replaceAll('=', '');
    // Browsers take base64url too, and need no padding.
    return hashes.some(
      (hash) => hash.slice(7).replaceAll('-', '+').replaceAll('_', '/') === actual,
    );
  }
}
