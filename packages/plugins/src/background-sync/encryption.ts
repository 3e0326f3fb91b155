import type { RequestData, RequestHead } from './requestData';

interface Ciphertext {
  iv: Uint8Array<ArrayBuffer>;
  data: ArrayBuffer;
}

/**
 * A request as it is stored. Any part may hold a credential, so all of it is encrypted. Each has a
 * key of its own, so that no clearing of storage can part a request from its key.
 */
export interface EncryptedRequest {
  /** Version 2 has the key's bytes, for a browser whose workers cannot store a `CryptoKey`. */
  version?: 2;
  key: CryptoKey | Uint8Array<ArrayBuffer>;
  head: Ciphertext;
  body: Ciphertext;
}

const name = 'AES-GCM';

const randomBytes = (length: number): Uint8Array<ArrayBuffer> =>
  crypto.getRandomValues(new Uint8Array(length));

const toKey = (bytes: BufferSource): Promise<CryptoKey> =>
  crypto.subtle.importKey('raw', bytes, name, false, ['encrypt', 'decrypt']);

/** Hands `store` the encrypted request, and version 2 of it if that cannot be cloned. */
export async function storeEncrypted<Result>(
  { head, body }: RequestData,
  store: (request: EncryptedRequest) => Promise<Result>,
): Promise<Result> {
  const keyBytes = randomBytes(32);
  const key = await toKey(keyBytes);
  const encrypt = async (plain: BufferSource): Promise<Ciphertext> => {
    const iv = randomBytes(12);
    return { iv, data: await crypto.subtle.encrypt({ name, iv }, key, plain) };
  };
  const request = {
    key,
    head: await encrypt(new TextEncoder().encode(JSON.stringify(head))),
    body: await encrypt(body),
  };
  try {
    return await store(request);
  } catch (error) {
    // WebKit bug 183167.
    if ((error as Error | null)?.name !== 'DataCloneError') throw error;
    return store({ ...request, version: 2, key: keyBytes });
  }
}

export async function decryptRequest(stored: EncryptedRequest): Promise<RequestData> {
  const key = ArrayBuffer.isView(stored.key) ? await toKey(stored.key) : stored.key;
  const decrypt = ({ iv, data }: Ciphertext): Promise<ArrayBuffer> =>
    crypto.subtle.decrypt({ name, iv }, key, data);
  return {
    head: JSON.parse(new TextDecoder().decode(await decrypt(stored.head))) as RequestHead,
    body: await decrypt(stored.body),
  };
}
