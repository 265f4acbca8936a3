// Keeps the entry of a file as text. That takes a tenth of the memory, and only the files that differ are ever read.
import { digest } from '../../platform/support/files'
import { usagesIn, type FileEntry, type StoredRange, type Usage } from '../../record/formats/file-entry'
import { ratioOfLines } from '../../record/model/figures'
import type { Ratio } from '../../record/model/ratio'

export interface PackedFile {
  hash?: string
  /** Digests of where the items are, and of which of them ran. */
  places: string
  ran: string
  lines: Ratio
  /** JSON. To compress well, each line is stored as its step from the one before, and hits as 0 or 1. */
  entry: string
}

export function packFile(entry: FileEntry): PackedFile {
  const { hash, statements, hits } = entry
  let previous = 0
  const places: unknown[] = []
  const packed = mapEntry(entry, ([line, column, endLine, endColumn]) => {
    const step = line - previous
    previous = line
    places.push(line, column, endLine, endColumn)
    return [step, column, endLine - line, endColumn]
  })
  const ran = usagesIn(packed).map(([, count]) => count)
  return {
    hash,
    places: digest(places.join(), [hits!.length, entry.functions!.length].join()).slice(0, 16),
    ran: digest(ran.join('')).slice(0, 16),
    lines: ratioOfLines(hits!, index => statements[index * 5]!),
    entry: JSON.stringify(packed),
  }
}

export const entryOf = ({ entry }: PackedFile): FileEntry => unpackEntry(JSON.parse(entry) as FileEntry)

export function unpackEntry(entry: FileEntry): FileEntry {
  let line = 0
  return mapEntry(entry, ([step, column, length, endColumn]) => [(line += step), column, line + length, endColumn])
}

function mapEntry(entry: FileEntry, mapRange: (range: StoredRange) => StoredRange): FileEntry {
  const { statements, hits, functions, branches, unreported } = entry
  const mapUsage = ([set, count]: Usage): Usage => [set, Math.sign(count)]
  const mapped: number[] = []
  for (let at = 0; at < statements.length; at += 5)
    mapped.push(...mapRange(statements.slice(at, at + 4) as StoredRange), statements[at + 4]!)
  return {
    ...entry,
    statements: mapped,
    hits: hits!.map(Math.sign),
    functions: functions!.map(([name, body, usage]) => [mapRange(name), mapRange(body), mapUsage(usage)]),
    branches: branches!.map(([type, place, arms]) => [
      type,
      mapRange(place),
      arms.map(([arm, usage]) => [mapRange(arm), mapUsage(usage)]),
    ]),
    unreported: unreported && { ...unreported, items: mapEntry(unreported.items, mapRange) },
  }
}
