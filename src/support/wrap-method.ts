type Method = (...args: unknown[]) => unknown

/** Puts `around` in a method's place. The method keeps its name, length and other properties. */
export function wrapMethod<Holder extends object>(
  holder: Holder,
  name: string,
  around: (original: Method, args: unknown[], self: Holder) => unknown,
): void {
  const methods = holder as Record<string, Method>
  methods[name] = new Proxy(methods[name]!, {
    apply: (original, self: Holder, args) => around(original.bind(self), args, self),
  })
}
