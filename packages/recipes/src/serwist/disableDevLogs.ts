/** Silences the development build. */
export function disableDevLogs(): void {
  self.__WB_DISABLE_DEV_LOGS = true;
}
