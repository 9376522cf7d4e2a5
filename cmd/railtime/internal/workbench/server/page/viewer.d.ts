// What the train graph's script offers to the workbench. That script is also the whole of an exported page, which is
// one file and cannot import. So it declares these in the global scope.

/** A train, with two times for each call. Its kinds have a letter for each: s stop, p pass, h hold, c cancelled. */
interface WholeTrain {
  index: number;
  name: string;
  number: string;
  day?: string;
  day_offset?: number;
  route: number;
  kinds: string;
  times: number[];
  tracks: number[];
}

/** The part of a train that lies along the line on show, from its call `call` at the row `first`. */
interface Piece {
  whole: WholeTrain;
  call: number;
  first: number;
  kinds: string;
  times: number[];
}

interface Mark {
  from: number;
  until: number;
}

interface Axis {
  id: string;
  line: boolean;
  stations: number[];
  along: number[];
  single: boolean[];
}

interface GraphData {
  stations: { name: string; tracks: number; x: number; y: number }[];
  routes: number[][];
  axes: Axis[];
  conflicts: Mark[];
}

interface Drag {
  move(event: PointerEvent): void;
  drop(event: PointerEvent): void;
}

declare let data: GraphData;
declare function describeAgain(): void;
declare const dayS: number;
declare const graph: HTMLCanvasElement;
declare const frame: { left: number; right: number; top: number; bottom: number };
declare const view: { kept: Piece | null | undefined; hovered: Piece | null };
declare const shown: { axis: number; stations: { id: number; along: number }[]; trains: Piece[]; conflicts: Mark[] };
declare const editor: { grab(event: PointerEvent): Drag | null; draw(pen: CanvasRenderingContext2D): void };

declare function t(text: string, ...values: (string | number)[]): string;
declare function showData(given: GraphData, keepsView: boolean): void;
declare function draw(): void;
declare function redraw(): void;
declare function listAll(): void;
declare function listConflicts(): void;
declare function xOf(time: number): number;
declare function timeAt(x: number): number;
declare function yOf(along: number): number;
declare function yOfCall(piece: Piece, call: number): number;
declare function trainNear(x: number, y: number): Piece | null;
declare function piecesOf(whole: WholeTrain): Piece[];
declare function placed(marks: Mark[], axis: Axis): Mark[];
declare function ring(pen: CanvasRenderingContext2D, x: number, y: number, radius: number): void;
declare function clock(time: number): string;
