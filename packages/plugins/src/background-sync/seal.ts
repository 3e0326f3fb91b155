import type { RequestData, RequestHead } from './requestData';

interface Ciphertext {
  iv: Uint8Array<ArrayBuffer>;
  data: ArrayBuffer;
}

/**
 * A request as it is stored. Any part may hold a credential, so all of it is encrypted. Each has a
 * key of its own, so that no clearing of storage can part a request from its key.
 */
export interface SealedRequest {
  key: CryptoKey;
  head: Ciphertext;
  body: Ciphertext;
}

const name = 'AES-GCM';

export async function seal({ head, body }: RequestData): Promise<SealedRequest> {
  const key = await crypto.subtle.generateKey({ name, length: 256 }, false, ['encrypt', 'decrypt']);
  const encrypt = async (plain: BufferSource): Promise<Ciphertext> => {
    const iv = crypto.getRandomValues(new Uint8Array(12));
    return { iv, data: await crypto.subtle.encrypt({ name, iv }, key, plain) };
  };
  return {
    key,
    head: await encrypt(new TextEncoder().encode(JSON.stringify(head))),
    body: await encrypt(body),
  };
}

export async function unseal({ key, head, body }: SealedRequest): Promise<RequestData> {
  const decrypt = ({ iv, data }: Ciphertext): Promise<ArrayBuffer> =>
    crypto.subtle.decrypt({ name, iv }, key, data);
  return {
    head: JSON.parse(new TextDecoder().decode(await decrypt(head))) as RequestHead,
    body: await decrypt(body),
  };
}
