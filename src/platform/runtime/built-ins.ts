// The built-in functions that the runtime uses, as they were when it loaded. A test may spy on any of them while a
// module loads, or leave a stub in place when its file ends.

const asFunction = <Target, Args extends unknown[], Result>(
  method: (this: Target, ...args: Args) => Result,
): ((target: Target, ...args: Args) => Result) => Function.prototype.call.bind(method)

export const { create, defineProperty } = Object
export const { isArray } = Array
export const { parseInt } = Number
export const split: (text: string, separator: string) => string[] = asFunction(String.prototype.split as never)
export const join: (list: number[]) => string = asFunction(Array.prototype.join)
export const fill: (list: number[], value: number) => void = asFunction(Array.prototype.fill)
