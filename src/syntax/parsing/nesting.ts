import { spawnSync } from 'node:child_process'

/** Code is nested deeply enough to matter only when its open constructs hold about this many characters at once. */
const SUSPICIOUS_WEIGHT = 10_000
const BRACKET_WEIGHT = 10
const MAX_DEPTH = 3000

const PROBE = `
const code = require('fs').readFileSync(0, 'utf8')
const { program } = require(process.argv[1]).parseSync('module', code, { lang: process.argv[2], sourceType: 'module' })
const visit = (node, depth) => {
  if (depth > ${MAX_DEPTH}) process.exit(3)
  for (const child of Object.values(node).flat()) if (child?.type) visit(child, depth + 1)
}
visit(program, 0)`

/**
 * Refuses code that is nested too deeply. A native parser that runs out of stack would crash the process, so suspect
 * code is first parsed in a child process.
 */
export function assertShallow(code: string, language: string, parserPath: string): void {
  if (!mayBeDeep(code)) return
  const { status, signal, error } = spawnSync(process.execPath, ['-e', PROBE, parserPath, language], {
    input: code,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  if (signal || (!error && status !== 0 && status !== 1)) throw new RangeError('Nesting is too deep')
}

/**
 * A quick estimate of whether code is nested deeply, by the length of the constructs that are open at each point. It
 * errs towards yes.
 */
function mayBeDeep(code: string): boolean {
  const continues = /\s*(else|[^\s\w])/y
  const outer: number[] = []
  let base = 0
  let weight = 0
  for (let index = 0; index < code.length; index++) {
    const char = code[index]!
    if (char <= ' ') continue
    if (++weight > SUSPICIOUS_WEIGHT) return true
    if (char === '(' || char === '[' || char === '{') {
      outer.push(base, weight)
      base = weight += BRACKET_WEIGHT
    } else if (char === '"' || char === "'") {
      const end = code.indexOf(char, index + 1)
      if (end > 0 && !code.slice(index, end).includes('\n')) index = end
    } else if (char === ',') {
      weight = base
    } else if (outer.length && (char === ')' || char === ']' || char === '}')) {
      weight = outer.pop()!
      base = outer.pop()!
    }
    if (char !== ';' && char !== '}') continue
    continues.lastIndex = index + 1
    if (!continues.test(code)) weight = base
  }
  return false
}
