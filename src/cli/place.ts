import { existsSync } from 'node:fs'
import { UsageError } from './usage'

/** Reads `file`, `file:line` or `file:first-last`. A column after the line is dropped. */
export function parsePlace(place: string): { file: string; lines: [number, number] } {
  const match = existsSync(place) ? null : /^(.+?):(\d+)(?:-(\d+)|:\d+)?$/s.exec(place)
  if (!match) {
    if (!existsSync(place) && existsSync(place.replace(/:[^:]*$/, '')))
      throw new UsageError(`${place} must end in a line or a range, such as :12 or :12-20.`)
    return { file: place, lines: [1, Infinity] }
  }
  const lines: [number, number] = [Number(match[2]), Number(match[3] ?? match[2])]
  if (lines[0] < 1 || lines[1] < lines[0])
    throw new UsageError(`Lines count from 1 and a range runs forwards, which ${place} does not.`)
  return { file: match[1]!, lines }
}
