/** What a matcher hands to its handler when nothing more is known about it. */
export type RouteParams = string[] | Record<string, unknown> | undefined;

export interface RouteMatchCallbackOptions {
  event: ExtendableEvent;
  request: Request;
  sameOrigin: boolean;
  url: URL;
}

/** Must answer at once. A truthy result takes the request and becomes the handler's `params`. */
export type RouteMatchCallback<Result = unknown> = (options: RouteMatchCallbackOptions) => Result;

// Asking `undefined extends Params` would keep a plain `Handler` off routes with known params.
export type RouteHandlerCallbackOptions<Params = RouteParams> = {
  event: ExtendableEvent;
  request: Request;
  url: URL;
} & ([Params] extends [NonNullable<unknown>]
  ? { params: Params }
  : { params?: Exclude<Params, undefined> });

export type RouteHandlerCallback<Params = RouteParams> = (
  options: RouteHandlerCallbackOptions<Params>,
) => Promise<Response>;

/** What a handler amounts to, where that is simple enough for the browser to do alone. */
export interface HandlerDescription {
  /** `network`: exactly `fetch(event.request)`. The other: the network may answer if it is faster. */
  source: 'network' | 'race-network-and-fetch-handler';
}

/** Where routing and strategies meet. */
export interface Handler<Params = RouteParams> {
  handle(options: RouteHandlerCallbackOptions<Params>): Promise<Response> | Response;
  /** True if the router should leave this request to the browser although the route matched. */
  declines?(request: Request): boolean;
  describe?(): HandlerDescription | undefined;
  /**
   * True if the browser would do better with this request alone, provided that no catch handler waits for it.
   * @internal
   */
  prefersBrowser?(request: Request): boolean;
}

export type RouteHandlerObject<Params = RouteParams> = Handler<Params>;
/** Unlike a `RouteHandlerCallback`, a function here may also answer at once. */
export type RouteHandler<Params = RouteParams> =
  | ((options: RouteHandlerCallbackOptions<Params>) => Promise<Response> | Response)
  | Handler<Params>;

/** For calling a strategy by hand. */
export interface ManualHandlerCallbackOptions {
  event: ExtendableEvent;
  request: Request | string;
  url?: URL | undefined;
  params?: unknown;
}

export type ManualHandlerCallback = (options: ManualHandlerCallbackOptions) => Promise<Response>;
export type HandlerCallbackOptions = RouteHandlerCallbackOptions | ManualHandlerCallbackOptions;
