import { relative } from 'node:path'
import { printable } from '../../platform/support/text'

/** A path that a terminal can open, and that a CI runner cannot take for a command. */
export function clickablePath(path: string): string {
  return printable(relative(process.cwd(), path)).replace(/^\s*::/, './$&')
}
