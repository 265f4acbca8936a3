import type { XmlWriter } from 'istanbul-lib-report'

/** Jenkins rejects a class that has two methods of one name, so later ones get a number. */
export function withUniqueMethods(xml: XmlWriter): XmlWriter {
  const used = new Set<string>()
  function openTag(tag: string, attributes: Record<string, unknown> = {}): void {
    if (tag === 'class') used.clear()
    if (tag !== 'method') return xml.openTag(tag, attributes)
    let name = String(attributes.name)
    for (let number = 2; used.has(name); number++) name = `${String(attributes.name)}_${number}`
    used.add(name)
    xml.openTag(tag, { ...attributes, name })
  }
  return Object.assign(Object.create(xml) as XmlWriter, { openTag })
}
