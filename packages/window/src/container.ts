/** Missing on a server and on an insecure page. In a sandboxed frame, reading it throws. */
export function findContainer(): ServiceWorkerContainer | undefined {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
}

/** Gives nothing where the browser blocks workers, and rejects for any other failure. */
export async function registerUnlessBlocked(
  container: ServiceWorkerContainer,
  scriptURL: string,
  options: RegistrationOptions,
): Promise<ServiceWorkerRegistration | undefined> {
  try {
    return await container.register(scriptURL, options);
  } catch (error) {
    // A bad scope or MIME type has the same error name as a block, but only a block fails a look-up too.
    if ((await container.getRegistration().catch(() => false)) !== false) throw error;
  }
}
