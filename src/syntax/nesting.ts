import jsTokens from 'js-tokens'

const MAX_DEPTH = 2000

/** A native parser that runs out of stack takes the process down, so deep nesting is refused before it runs. */
export function assertShallow(code: string): void {
  // Counting characters is quick but also sees brackets in strings: tokens have the last word.
  if (exceedsDepth(code) && exceedsDepth(punctuationOf(code))) throw new RangeError('Nesting is too deep')
}

function punctuationOf(code: string): string {
  let text = ''
  for (const { type, value } of jsTokens(code)) {
    if (type === 'Punctuator') text += value
    else if (type === 'TemplateHead') text += '{'
    else if (type === 'TemplateTail') text += '}'
  }
  return text
}

function exceedsDepth(text: string): boolean {
  let depth = 0
  for (let index = 0; index < text.length; index++) {
    const char = text[index]
    if (char === '(' || char === '[' || char === '{') {
      if (++depth > MAX_DEPTH) return true
    } else if (depth > 0 && (char === ')' || char === ']' || char === '}')) {
      depth--
    }
  }
  return false
}
