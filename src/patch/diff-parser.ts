const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }

/** The added and changed lines of each file in a diff without context, by its new path. */
export function parseDiff(diff: string): Map<string, number[]> {
  const files = new Map<string, number[]>()
  let current: number[] = []
  // Content lines are counted off, since an added line can look like a header.
  let content = 0
  for (const line of diff.split('\n')) {
    if (content > 0) {
      if (!line.startsWith('\\')) content--
    } else if (line.startsWith('+++ ')) {
      current = []
      if (line !== '+++ /dev/null') files.set(unquote(line.slice(4).replace(/\t$/, '')).slice('b/'.length), current)
    } else if (line.startsWith('@@ ')) {
      const [, removed = '1', first, added = '1'] = /^@@ -\d+(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line)!
      for (let index = 0; index < +added; index++) current.push(+first! + index)
      content = +removed + +added
    }
  }
  return files
}

/** Git writes unusual names as C strings. */
function unquote(name: string): string {
  if (!name.startsWith('"')) return name
  return name.slice(1, -1).replace(/\\([0-7]{3}|.)/g, (_, escape: string) => {
    const isOctal = escape.length === 3
    return isOctal ? String.fromCharCode(parseInt(escape, 8)) : (ESCAPES[escape] ?? escape)
  })
}
