import { parseArgs, type ParseArgsConfig } from 'node:util'
import { messageOf, UserError } from '../platform/support/errors'

export class UsageError extends UserError {
  constructor(message: string) {
    super(`${message} See "vitest-istanbul --help".`)
  }
}

/** Reports whatever `read` refuses as bad usage. */
export function asUsage<T>(read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw new UsageError(
      messageOf(error)
        .replace(/\. To specify a positional.*/s, '')
        .replace(/\.?$/, '.'),
    )
  }
}

export function parseCommand<Options extends NonNullable<ParseArgsConfig['options']>>(
  args: string[],
  options: Options,
) {
  return asUsage(() => parseArgs({ args, options, allowPositionals: true, tokens: true }))
}

/** Like `parseCommand`, but leaves all other arguments, in their order, for another parser. */
export function parseOwnFlags<Options extends NonNullable<ParseArgsConfig['options']>>(
  args: string[],
  options: Options,
) {
  const places = parseArgs({ args, options, strict: false, tokens: true }).tokens.flatMap(token =>
    token.kind === 'option' && token.name in options
      ? [token.index, token.inlineValue === false ? token.index + 1 : -1]
      : [],
  )
  const { values } = parseCommand(
    args.filter((_, index) => places.includes(index)),
    options,
  )
  return { values, others: args.filter((_, index) => !places.includes(index)) }
}
