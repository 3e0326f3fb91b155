const marked = /* @__PURE__ */ new WeakSet<Request>();

/** For a page's request that a hook may have built anew. */
export function markAsPageRequest(request: Request): void {
  marked.add(request);
}

/** Whether a page has fetched this request. Only those, and their clones, have immutable headers. */
export function isPageRequest(request: Request): boolean {
  try {
    // No request has this header, so none is changed.
    request.headers.delete('x-switchyard-absent');
  } catch {
    return true;
  }
  return marked.has(request);
}
