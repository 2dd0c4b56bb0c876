declare module 'oled-font-5x7' {
  /** Five bytes for each character of `lookup`: its columns, with the lowest bit on top. */
  const font: { readonly fontData: readonly number[]; readonly lookup: readonly string[] };
  export default font;
}
