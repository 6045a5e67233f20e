// embedded-wayf.js. It reads the page's `wayf_…` variables, and puts the picker where it stands.
import { appendQuery, toQuery } from '../../src/base/urls.js'
import { defineElements } from '../embed/index.js'

/** The server puts its base path here. */
declare const PICKER_BASE: string

const script = document.currentScript as HTMLScriptElement
const text = (name: string): string => `${Reflect.get(window, `wayf_${name}`) ?? ''}`
const login = text('sp_samlDSURL') || `${text('sp_handlerURL')}/Login`
defineElements(`${new URL(PICKER_BASE, script.src)}`)
const element = document.createElement('idp-picker')
element.setAttribute('service', text('sp_entityID'))
element.setAttribute(
  'login',
  appendQuery(login, toQuery({ SAMLDS: '1', target: text('return_url') })),
)
script.after(element)
