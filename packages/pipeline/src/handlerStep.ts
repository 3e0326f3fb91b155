import type { Handler, Plugin, SwitchyardError } from '@switchyard/core';
import {
  fetchFromNetwork,
  type Fetched,
  type PipelineLink,
  type RequestContext,
} from '@switchyard/strategies/internal';
import { isBodiless, isRepeatable, type Answer } from './Network';
import type { Running } from './Context';
import type { StepDefinition } from './Step';

type Origins = WeakMap<Response, Omit<Answer, 'response'>>;

/** These can make a strategy's answer another user's than the pipeline takes it for. */
const mayBeAnothers = ({ options, hooks }: RequestContext): boolean =>
  !!(options.partition || options.fetchOptions?.headers || hooks.has('requestWillFetch'));

/** Ties a strategy that is given `request` to the run around it, and notes where its responses came from. */
function linkTo(
  { run, request: original }: Running,
  request: Request,
  origins: Origins,
): PipelineLink {
  const { network } = run;

  /** A navigation or a write is sent once, whichever steps ask for it. */
  async function sendOnce(
    requestContext: RequestContext,
    isStorable: boolean,
    share?: boolean,
  ): Promise<Fetched> {
    let own: Fetched | undefined;
    const { response, sent } = await network.once(original, async () => {
      own = await fetchFromNetwork(requestContext, request, share);
      return { response: own.response, sent: own, isStorable };
    });
    if (own) return Object.assign(own, { response });
    const borrowed = { ...sent!, response, isBorrowed: true };
    requestContext.fetches.push(borrowed);
    return borrowed;
  }

  return {
    context: run.requestContext,
    async fetch(requestContext, asked, share) {
      const isOwn = asked === request;
      const isStorable = isOwn && !mayBeAnothers(requestContext);
      if (isOwn) network.noteAsked(original);
      const fetched = await (isOwn && !isRepeatable(request)
        ? sendOnce(requestContext, isStorable, share)
        : fetchFromNetwork(requestContext, asked, share));
      origins.set(fetched.response, {
        sent: fetched,
        isStorable: isStorable && !fetched.isBorrowed,
        isLastResort: fetched.response.status >= 500,
      });
      return fetched;
    },
    found(key, copy) {
      origins.set(copy, { copyOf: key });
    },
    // Whatever the plugins make of the strategy's response has the same origin.
    surround(plugins) {
      let origin: Omit<Answer, 'response'> | undefined;
      const first: Plugin = {
        handlerWillRespond({ response }) {
          origin = origins.get(response);
          return response;
        },
      };
      const last: Plugin = {
        handlerWillRespond({ response }) {
          if (origin && response) origins.set(response, origin);
          return response;
        },
      };
      return [first, ...plugins, last];
    },
  };
}

/** A strategy, or any other object with `handle`, as a step that runs while there is no response. */
export function handlerStep(handler: Handler): StepDefinition {
  return {
    kind: 'request',
    handlesStream: (request) => !handler.declines?.(request),
    async run(context) {
      const { event, request, params } = context;
      const readable = isBodiless(request) ? request : request.clone();
      const origins: Origins = new WeakMap();
      const pipeline = linkTo(context, readable, origins);
      const options = { event, request: readable, params, url: new URL(request.url), pipeline };
      try {
        const response = await handler.handle(options);
        // Of any other handler's response, nothing shows whether it is a stored copy or a fallback.
        if (response) context.answer = { ...origins.get(response), response };
      } catch (error) {
        const { code, details } = (error ?? {}) as Partial<SwitchyardError>;
        if (code !== 'no-response') throw error;
        context.unanswered = error as Error;
        if (details?.error) {
          context.hasFailed = true;
          context.run.network.noteFailure(request, details.error);
        }
      }
    },
  };
}
