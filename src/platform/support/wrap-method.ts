export type Method = (...args: unknown[]) => unknown

/**
 * Puts a proxy in a method's place, so that the method keeps its name, length and other properties. `onCall` makes
 * each call. Returns the proxy.
 */
export function interceptCalls(
  holder: object,
  name: string,
  onCall: (original: Method, self: unknown, args: unknown[]) => unknown,
): Method {
  const methods = holder as Record<string, Method>
  return (methods[name] = new Proxy(methods[name]!, { apply: onCall }))
}

/** Like `interceptCalls`, but `around` gets the original method already bound to its object. */
export function wrapMethod<Holder extends object>(
  holder: Holder,
  name: string,
  around: (original: Method, args: unknown[], self: Holder) => unknown,
): void {
  interceptCalls(holder, name, (original, self, args) => around(original.bind(self), args, self as Holder))
}
