// The browser's bundles call these for JSX. That is smaller than preact's JSX runtime.
export { Fragment, h } from 'preact'
