import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks'
import { ChangeView } from './change-view'
import { Help } from './help'
import { useKeys } from './hooks'
import { MutantsView } from './mutants-view'
import { OverviewView } from './overview-view'
import { go, pageOf, useRoute, viewLink, type Route } from './route'
import { SourceView } from './source-view'
import { hasChangeView, mutation, overview } from './stored'
import { TestsView, TestView } from './test-views'

const TABS = [
  { view: 'change', label: 'Change', isShown: hasChangeView },
  { view: 'overview', label: 'Overview', isShown: true },
  { view: 'tests', label: 'Tests', isShown: overview.hasTests },
  { view: 'mutants', label: 'Mutants', isShown: mutation !== null },
] as const

const TITLE = document.title

function switchTheme(): void {
  const { dataset } = document.documentElement
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
  dataset.theme = isDark ? 'light' : 'dark'
}

export function App() {
  const route = useRoute()
  const page = pageOf(route)
  const main = useRef<HTMLElement>(null)
  const help = useRef<HTMLDialogElement>(null)
  const wantsSearch = useRef(false)
  const searchField = () => document.querySelector<HTMLInputElement>('input[type=search]')

  function search(): void {
    wantsSearch.current = !searchField()
    if (wantsSearch.current) go(viewLink('overview'))
    searchField()?.focus()
    searchField()?.select()
  }

  useLayoutEffect(() => {
    document.title = route.view === 'source' ? `${route.file.path} · ${TITLE}` : TITLE
    // The link that had the focus went away with the old page, so the focus has to be placed again.
    if (wantsSearch.current) search()
    else if (document.activeElement === document.body) main.current!.focus({ preventScroll: true })
  }, [page])

  const tabs = TABS.filter(({ isShown }) => isShown)
  useKeys({
    ...Object.fromEntries(tabs.map(({ view }) => [view[0], () => go(viewLink(view))])),
    '/': search,
    '?': () => help.current!.showModal(),
    'd': switchTheme,
  })

  return (
    <>
      <header class="top">
        <span class="project">{overview.title || 'Coverage'}</span>
        <nav aria-label="Views">
          {tabs.map(({ view, label }) => (
            <a href={viewLink(view)} aria-current={route.view === view ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
        <button onClick={switchTheme}>Theme</button>
        <button onClick={() => help.current!.showModal()}>Help</button>
      </header>
      <main ref={main} tabIndex={-1}>
        <Page key={page} route={route} />
      </main>
      <Help dialog={help} />
    </>
  )
}

function Page({ route }: { route: Route }) {
  const [error] = useErrorBoundary()
  if (error) return <Failure title="This page could not be shown" text={String(error)} />
  switch (route.view) {
    case 'overview':
      return <OverviewView folder={route.folder} />
    case 'change':
      return <ChangeView />
    case 'tests':
      return <TestsView />
    case 'mutants':
      return <MutantsView summary={mutation!} />
    case 'test':
      return <TestView index={route.test} />
    case 'source':
      return <SourceView {...route} />
    case 'unknown':
      return <Failure title="Not in this report" text={`${route.path} was not measured.`} />
  }
}

function Failure({ title, text }: { title: string; text: string }) {
  return (
    <>
      <h1>{title}</h1>
      <p>{text}</p>
    </>
  )
}
