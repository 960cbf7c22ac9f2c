/** Room between the bar and a focused row. */
const GAP_PX = 6;

/** The bar that stays at the top of the view. It measures what the style sheet cannot, and keeps the focus from under it. */
export class StickyTop {
  private readonly observer = new ResizeObserver(() => this.measure());

  constructor(
    private readonly bar: HTMLElement,
    private readonly rows: HTMLElement,
  ) {
    this.observer.observe(bar);
    rows.addEventListener('focusin', this);
  }

  handleEvent({ target }: Event): void {
    const row = (target as Element).closest<HTMLElement>('.row');
    if (row && (target as Element).matches(':focus-visible')) this.reveal(row, 'nearest');
  }

  /** Scrolls back to the first rows, if they have gone under the bar. */
  rewind(): void {
    this.reveal(this.rows, 'start');
  }

  dispose(): void {
    this.observer.disconnect();
    this.rows.removeEventListener('focusin', this);
  }

  private reveal(element: HTMLElement, block: ScrollLogicalPosition): void {
    const { bar } = this;
    if (element.getBoundingClientRect().top >= bar.getBoundingClientRect().bottom) return;
    element.style.scrollMarginTop = `${bar.offsetHeight + (parseFloat(getComputedStyle(bar).top) || 0) + GAP_PX}px`;
    element.scrollIntoView({ block });
  }

  /** On a phone the tools scroll away, and what is below them stays. */
  private measure(): void {
    const tools = this.bar.querySelector<HTMLElement>('.tools')!;
    this.bar.style.setProperty('--tools-end', `${tools.offsetTop + tools.offsetHeight}px`);
  }
}
