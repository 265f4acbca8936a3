import colors, { createColors } from 'tinyrainbow'

/** tinyrainbow would colour piped output too, and a script that reads it does not want the escape codes. */
export function keepColoursForTerminals(): void {
  if (process.stdout.isTTY || 'FORCE_COLOR' in process.env) return
  const { NO_COLOR } = process.env
  process.env.NO_COLOR = '1'
  Object.assign(colors, createColors())
  // The tests that `mutate` runs must see the user's own environment.
  if (NO_COLOR === undefined) delete process.env.NO_COLOR
  else process.env.NO_COLOR = NO_COLOR
}
