const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\n': '&#10;',
  '\t': '&#9;',
  '\r': '&#13;',
}

/** Makes text safe in HTML and XML, in an attribute too. */
export function escapeMarkup(text: string): string {
  // eslint-disable-next-line no-control-regex -- XML has no way to hold most control characters
  return text.replace(/[&<>"'\0-\x1F]/g, char => ENTITIES[char] ?? '\uFFFD')
}
