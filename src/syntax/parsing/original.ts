import { extname } from 'node:path'
import { messageOf } from '../../platform/support/errors'
import type { Comment, Node, Syntax } from './node'
import type { Language, Parser } from './parser'
import { LineTable } from './position'
import { parseSvelte } from './svelte'
import { parseVue } from './vue'

/** A file as its author wrote it. */
export interface Original {
  text: string
  lines: LineTable
  comments: Comment[]
  /** Absent when the file could not be parsed; `problem` says why. */
  root?: Node
  problem?: string
}

const SCRIPT_LANGUAGES: Record<string, Language> = {
  '.js': 'js',
  '.jsx': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
}
const OTHER_LANGUAGES = ['.vue', '.svelte', '.astro', '.marko', '.gjs', '.gts', '.coffee', '.civet', '.imba']

export const scriptLanguageOf = (path: string): Language | undefined => SCRIPT_LANGUAGES[extname(path)]

export const isScriptFile = (path: string): boolean => extname(path) in SCRIPT_LANGUAGES
/** A script in which Svelte compiles runes. */
export const isRuneModule = (path: string): boolean => /\.svelte(\.[^./\\]+)*\.[jt]s$/.test(path)
export const isPlainScript = (path: string): boolean => isScriptFile(path) && !isRuneModule(path)
export const hasParser = (path: string): boolean => isScriptFile(path) || /\.(vue|svelte)$/.test(path)
export const isCodeFile = (path: string): boolean => isScriptFile(path) || OTHER_LANGUAGES.includes(extname(path))

/** `text` must be without BOM. */
export function parseOriginal(path: string, text: string, parse: Parser): Original {
  return toOriginal(text, () => parseByExtension(path, text, parse))
}

export function toOriginal(text: string, read: () => Syntax): Original {
  const lines = new LineTable(text)
  try {
    return { text, lines, ...read() }
  } catch (error) {
    return { text, lines, comments: likelyComments(text), problem: messageOf(error) }
  }
}

function parseByExtension(path: string, text: string, parse: Parser): Syntax {
  const extension = extname(path)
  if (extension === '.vue') return parseVue(path, text, parse)
  if (extension === '.svelte') return parseSvelte(path, text)
  const language = scriptLanguageOf(path)
  if (!language) throw new Error(`there is no parser for ${extension || 'such'} files`)
  return parse(text, language)
}

function likelyComments(text: string): Comment[] {
  return Array.from(text.matchAll(/\/\*([^]*?)\*\/|<!--([^]*?)-->|(?<![:\w])\/\/(.*)/g), match => ({
    start: match.index,
    end: match.index + match[0].length,
    value: match[1] ?? match[2] ?? match[3]!,
  }))
}
