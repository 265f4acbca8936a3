import {
  MAX_NAMED_TESTS,
  NO_SURVIVORS,
  type MutationSummary,
  type Survivor,
} from '../../../record/model/mutation-summary'
import { usePaged } from './parts'
import { fileLink } from './route'
import { filesByPath } from './stored'
import { Verdict } from './verdict'

export function MutantsView({ summary }: { summary: MutationSummary }) {
  const { headline, survivors, unjudged, remarks } = summary
  const [shown, showMore] = usePaged('survivors', survivors, 20)
  return (
    <>
      <h1>Would a test notice?</h1>
      <Verdict remarks={remarks} />
      <p>{headline}</p>
      <h2>{survivors.length ? 'Edits that no test noticed' : NO_SURVIVORS}</h2>
      <ul class="findings">
        {shown.map((survivor, index) => (
          <SurvivorRow key={index} id={`survivor ${index}`} survivor={survivor} />
        ))}
      </ul>
      {showMore}
      {unjudged.map(({ heading, places }) => (
        <>
          <h2>{heading}</h2>
          <ul class="findings">
            {places.map(({ file, lines }) => (
              <li>
                <Place path={file} lines={lines} />
              </li>
            ))}
          </ul>
        </>
      ))}
    </>
  )
}

function Place({ path, lines }: { path: string; lines: string }) {
  const file = filesByPath.get(path)
  const text = `${path}:${lines}`
  return <span class="path">{file ? <a href={fileLink(file, parseInt(lines))}>{text}</a> : text}</span>
}

function SurvivorRow({ id, survivor }: { id: string; survivor: Survivor }) {
  const [tests, showMore] = usePaged(id, survivor.tests, MAX_NAMED_TESTS)
  return (
    <li>
      <Place path={survivor.file} lines={String(survivor.line)} /> {survivor.description}
      <pre class="diff">
        {survivor.diff.map(line => (line.startsWith('-') ? <del>{line}</del> : <ins>{line}</ins>))}
      </pre>
      {tests.map(test => (
        <div class="faint">still passed: {test}</div>
      ))}
      {showMore}
    </li>
  )
}
