/** Looks for an update, and never rejects. */
export async function checkQuietly(registration: ServiceWorkerRegistration): Promise<void> {
  try {
    await registration.update();
  } catch {
    // The device is offline, and the next check makes up for it.
  }
}

/** Looks for updates at an interval, and when the tab comes back into view or online. */
export function keepChecking(registration: ServiceWorkerRegistration, intervalMs: number): void {
  const check = (): void => void checkQuietly(registration);
  setInterval(check, intervalMs);
  addEventListener('online', check);
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) check();
  });
}
