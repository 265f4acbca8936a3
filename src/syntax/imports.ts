// Finds a module's imports by searching its text, so that it works on TypeScript, mocks and broken code too. It errs
// towards finding too much.

export interface Import {
  specifier: string
  /** `namespace`: the importer gets an object with all exports. `star`: it exports them all again. */
  kind?: 'namespace' | 'star'
}

const CALLS = String.raw`import|require(?:\.resolve)?|meta\.resolve|(?:do|un|doUn)?[mM]ock|import(?:Actual|Mock)`
const COMMENTS = String.raw`(?:\s|\/\*[^]*?\*\/)*`
const IMPORT = new RegExp(
  String.raw`(?:(\*\s*(?:as\s+\S+\s+)?)?\b(from|import)\s*|\b(?:${CALLS})\s*(?:<[^(]*>)?\(${COMMENTS})` +
    String.raw`(['"\`])((?:(?!\3|\$\{).)+)\3`,
  'g',
)

export function importsIn(code: string): Import[] {
  const found = Array.from(code.matchAll(IMPORT), ([, star, keyword, , specifier]): Import => {
    const kind = !keyword || star?.includes('as') ? 'namespace' : star ? 'star' : undefined
    return { specifier: specifier!, ...(kind && { kind }) }
  })
  return [...new Map(found.map(item => [`${item.kind} ${item.specifier}`, item])).values()]
}
