/** A fault in the user's input or set-up. Its message is the whole story, so it prints without a stack. */
export class UserError extends Error {
  constructor(message: string) {
    super(message)
    this.name = 'vitest-istanbul'
    this.stack = `${this.name}: ${message}`
  }
}

/** Plugins may throw a plain object with a message. */
export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | undefined)?.message ?? error)
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code
}

/** Undefined when the action throws. */
export function quietly<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
