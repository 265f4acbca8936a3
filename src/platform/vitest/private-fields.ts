import type { Vitest } from 'vitest/node'
import { UserError } from '../support/errors'

export function lacksField(ctx: Vitest, field: string, purpose: string): UserError {
  return new UserError(
    `Vitest ${ctx.version} has no ${field}, which this release needs ${purpose}. ` +
      'Update vitest-istanbul, or use a Vitest version that it was tested with (docs/compatibility.md).',
  )
}

/** Stops the run unless an object of Vitest's has the fields that its types hide, and gives them their types. */
export function privateFields<Fields>(
  ctx: Vitest,
  holder: object,
  names: (keyof Fields & string)[],
  purpose: string,
): Fields {
  const missing = names.find(name => !(name in holder))
  if (missing) throw lacksField(ctx, `private field "${missing}"`, purpose)
  return holder as Fields
}
