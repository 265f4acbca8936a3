import type { Span } from '../syntax/node'
import { CLOSE, Edits, OPEN } from './edits'
import type { FunctionScope, Plan, Scope, Site } from './plan'
import type { Names } from './preamble'

/** Turns sites into text. No text holds a line break, so every line keeps its number. */
export class CounterWriter {
  readonly edits = new Edits()
  private readonly openedScopes = new Set<FunctionScope>()
  private readonly bracedStarts = new Set<number>()
  private readonly closedEnds = new Set<number>()

  constructor(
    private readonly plan: Plan,
    private readonly names: Names,
  ) {}

  count(site: Site, slot: number): void {
    const { edits } = this
    const increment = this.increment(site.scope, slot)
    switch (site.kind) {
      case 'statement':
        this.brace(site.braces)
        return edits.open(site.at, OPEN.counter, `${increment};`)
      case 'else':
        this.brace(site.braces)
        return edits.close(site.end, CLOSE.else, `else ${increment};`, site.start)
      case 'field':
        return edits.open(
          site.at,
          OPEN.counter,
          `;${site.isStatic ? 'static ' : ''}#${this.names.getter}_${slot}=${increment};`,
        )
      case 'value': {
        // Vitest finds a test's fixtures by reading its parameters up to the first `)`.
        const [before, after] = site.scope === 'parameter' && !site.isSequence ? ['[', '][1]'] : ['(', ')']
        const [naming, named] = site.name === undefined ? ['', ''] : inferName(site.name)
        const separator = this.plan.exposedStarts.has(site.start) ? ';' : ''
        edits.open(site.start, OPEN.value, `${separator}${before}${increment},${naming}`, site.end)
        return this.closeValue(site, `${named}${after}`)
      }
    }
  }

  /** `typeof` makes a function's text harmless in a realm that does not have the module. */
  private increment(scope: Scope, slot: number): string {
    const { getter, local } = this.names
    if (scope === 'module') return `${getter}()[${slot}]++`
    if (scope === 'detached') return `typeof ${getter}=="function"&&${getter}()[${slot}]++`
    if (scope === 'parameter') return `typeof ${getter}=="function"&&${getter}\`\`[${slot}]++`
    this.openScope(scope)
    return `${local}[${slot}]++`
  }

  private openScope(scope: FunctionScope): void {
    if (this.openedScopes.has(scope)) return
    this.openedScopes.add(scope)
    const { getter, local } = this.names
    const lead = scope.arrowEnd !== undefined ? '{' : scope.afterDirective ? ';' : ''
    this.edits.open(scope.at, OPEN.scope, `${lead}var ${local}=typeof ${getter}=="function"?${getter}():[];`)
    if (scope.arrowEnd === undefined) return
    // V8 reports an error at the start of a statement at that statement, but after a comma at the value.
    this.edits.open(scope.at, OPEN.impliedReturn, 'return(0,')
    this.closeValue({ start: scope.at - 1, end: scope.arrowEnd }, ')}')
  }

  private closeValue({ start, end }: Span, text: string): void {
    this.edits.close(end, CLOSE.value, text, start)
    // The next line could not continue the original value, but it might continue this text.
    const statementStart = this.plan.openEnds.get(end)
    if (statementStart === undefined || this.closedEnds.has(end)) return
    this.closedEnds.add(end)
    this.edits.close(end, CLOSE.semicolon, ';', statementStart)
  }

  private brace(body: Span | undefined): void {
    if (!body || this.bracedStarts.has(body.start)) return
    this.bracedStarts.add(body.start)
    this.edits.open(body.start, OPEN.brace, '{')
    this.edits.close(body.end, CLOSE.brace, '}', body.start)
  }
}

/** A property of an object literal gives an anonymous function the name that it would have had. */
function inferName(name: string): [string, string] {
  const key = JSON.stringify(name)
  return [`{${name === '__proto__' ? `[${key}]` : key}:`, `}[${key}]`]
}
