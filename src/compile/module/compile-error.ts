import { UserError } from '../../platform/support/errors'
import type { Warning } from '../../platform/support/warnings'

export function doesNotCompile(fault: string): Warning {
  return {
    id: 'file-does-not-compile',
    message: `${fault}\nIt is missing from the totals. Fix it, or add it to coverage.exclude.`,
  }
}

/** An error for a file that cannot be parsed, so that its items are unknown. */
export class CompileError extends UserError {
  isTooDeep = false

  constructor(
    /** The path from the root, with line and column when known. */
    place: string,
    reason: string,
  ) {
    super(`${place}: ${reason}`)
  }

  static tooDeep(file: string): CompileError {
    const error = new CompileError(
      file,
      `its code is nested too deeply to instrument. Add ${JSON.stringify(file)} to coverage.exclude.`,
    )
    error.isTooDeep = true
    return error
  }
}
