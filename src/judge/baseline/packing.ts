// Makes the entry of a file compress well. Each line is stored as its step from the one before, and hits as 0 or 1.
import type { FileEntry, StoredRange, Usage } from '../../record/formats/file-entry'

export function packEntry(entry: FileEntry): FileEntry {
  let previous = 0
  return mapEntry(entry, ([line, column, endLine, endColumn]) => {
    const step = line - previous
    previous = line
    return [step, column, endLine - line, endColumn]
  })
}

export function unpackEntry(entry: FileEntry): FileEntry {
  let line = 0
  return mapEntry(entry, ([step, column, length, endColumn]) => [(line += step), column, line + length, endColumn])
}

function mapEntry(entry: FileEntry, mapRange: (range: StoredRange) => StoredRange): FileEntry {
  const { statements, hits, functions, branches, unreported } = entry
  const mapUsage = ([set, count]: Usage): Usage => [set, Math.sign(count)]
  return {
    ...entry,
    statements: hits!.flatMap((_, index) => [
      ...mapRange(statements.slice(index * 5, index * 5 + 4) as StoredRange),
      statements[index * 5 + 4]!,
    ]),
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
