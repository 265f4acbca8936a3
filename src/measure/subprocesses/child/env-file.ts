// Node takes NODE_OPTIONS from an `--env-file` only when its environment has none, and this package sets one.
import fs from 'node:fs'
import { resolve } from 'node:path'
import util from 'node:util'
import { quietly } from '../../../platform/support/errors'

const { readFileSync } = fs

/** What the env files among Node's arguments set NODE_OPTIONS to, if they do. */
export function nodeOptionsOfEnvFiles(args: string[], cwd: string): string | undefined {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  let found: string | undefined
  flags.forEach((flag, index) => {
    const match = /^--env-file(?:-if-exists)?(?:=(.*))?$/s.exec(flag)
    const read = (): string => readFileSync(resolve(cwd, match![1] ?? flags[index + 1]!), 'utf8')
    if (match) found = quietly(() => util.parseEnv(read()).NODE_OPTIONS) ?? found
  })
  return found
}

/** The words of a shell's command line, if it does nothing but start Node. */
export function nodeCommandIn(line: string): string[] | undefined {
  const words = (line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map(word => word.replace(/["']/g, ''))
  const program = words.find(word => word !== 'exec' && !/^\w+=/.test(word))
  const isSimple = !/[;|\n`$%]|(?<![<>])&/.test(line)
  return isSimple && isNodeProgram(program ?? '') ? words : undefined
}

export const isNodeProgram = (program: string): boolean =>
  program === process.execPath || /(^|[\\/])node(\.exe)?$/.test(program)
