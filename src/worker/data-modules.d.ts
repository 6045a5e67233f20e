// wrangler imports such a file as its bytes.
declare module '*.bin' {
  const bytes: ArrayBuffer
  export default bytes
}
