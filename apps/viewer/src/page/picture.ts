import {
  BufferAttribute,
  BufferGeometry,
  LineSegments,
  Mesh,
  MOUSE,
  OrthographicCamera,
  Raycaster,
  Scene as Stage,
  TOUCH,
  Vector2,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { ARROW_LIFT } from "../scene/arrows.js";
import { clipLimit, type Scene } from "../scene/build-surface.js";
import { type ColourMapName, colourTable } from "../scene/colours.js";
import type { Range } from "../scene/scalars.js";
import type { Surface } from "../scene/surface.js";
import { plus, type Vector, type Viewpoint } from "../scene/viewpoint.js";
import { fieldMaterial, lineMaterial, uniforms } from "./materials.js";

const MARGIN = 1.1;
/** Pixels kept clear on the right for the colour scale. */
const SCALE_ROOM = 120;

/** The WebGL canvas. It draws only when something has changed. */
export class Picture {
  private readonly renderer: WebGLRenderer;
  private readonly camera = new OrthographicCamera();
  private readonly stage = new Stage();
  private readonly triangles = new Mesh(new BufferGeometry(), fieldMaterial());
  private readonly edges = new LineSegments(new BufferGeometry(), lineMaterial(0.05, 0.07, 0.1, 0.3));
  private readonly arrows = new LineSegments(new BufferGeometry(), lineMaterial(1, 1, 1, 1));
  private controls?: OrbitControls;
  private viewpoint?: Viewpoint;
  private isDue = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    // The buffer is kept so that the browser's "save image" works.
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.renderer.setClearColor("white");
    this.renderer.sortObjects = false;
    for (const object of [this.triangles, this.edges, this.arrows]) {
      object.frustumCulled = false;
      this.stage.add(object);
    }
    new ResizeObserver(() => this.fit()).observe(canvas);
  }

  resetView(viewpoint: Viewpoint): void {
    const { camera } = this;
    this.viewpoint = viewpoint;
    camera.up.fromArray(viewpoint.plane ? viewpoint.up : [0, 1, 0]);
    camera.position.fromArray(plus(viewpoint.centre, viewpoint.towardsEye, 4 * viewpoint.diagonal));
    Object.assign(camera, { near: 0, far: 8 * viewpoint.diagonal, zoom: 1 });
    this.controls?.dispose();
    const controls = new OrbitControls(camera, this.canvas);
    controls.target.fromArray(viewpoint.centre);
    controls.zoomToCursor = true;
    if (viewpoint.plane) {
      controls.enableRotate = false;
      controls.mouseButtons.LEFT = MOUSE.PAN;
      controls.touches.ONE = TOUCH.PAN;
    }
    controls.addEventListener("change", () => this.redraw());
    controls.update();
    this.controls = controls;
    this.fit();
  }

  setSurface({ slice, viewpoint }: Scene, surface: Surface): void {
    setPositions(this.triangles, surface.positions);
    this.triangles.geometry.setAttribute("value", new BufferAttribute(new Float32Array(surface.from.length), 1));
    setPositions(this.edges, surface.edges);
    this.triangles.material.uniforms.shaded.value = !viewpoint.plane;
    this.arrows.material.uniforms.lift.value = ARROW_LIFT * viewpoint.diagonal;
    const clip = uniforms.clip.value.set(0, 0, 0, slice ? clipLimit(slice, viewpoint) : viewpoint.diagonal);
    if (slice) clip.setComponent(slice.axis, 1);
  }

  /** Call it last: it asks for the picture to be drawn. */
  paint(values: Float32Array, range: Range, colours: ColourMapName, withEdges: boolean, arrows: Float32Array): void {
    const attribute = this.triangles.geometry.getAttribute("value") as BufferAttribute;
    attribute.set(values).needsUpdate = true;
    uniforms.range.value.set(...range);
    uniforms.colours.value.image.data = colourTable(colours);
    uniforms.colours.value.needsUpdate = true;
    this.edges.visible = withEdges;
    setPositions(this.arrows, arrows);
    this.redraw();
  }

  /** The line of sight through a point of the canvas, in CSS pixels. */
  rayAt(x: number, y: number): { origin: Vector; direction: Vector } {
    const { clientWidth, clientHeight } = this.canvas;
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.camera);
    return { origin: caster.ray.origin.toArray(), direction: caster.ray.direction.toArray() };
  }

  private fit(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.viewpoint || width === 0) return;
    this.renderer.setPixelRatio(window.devicePixelRatio);
    this.renderer.setSize(width, height, false);
    const clear = Math.max(width - SCALE_ROOM, width / 2);
    const pixel = MARGIN * Math.max(this.viewpoint.width / clear, this.viewpoint.height / height);
    const [left, top] = [(-clear / 2) * pixel, (height / 2) * pixel];
    Object.assign(this.camera, { left, right: left + width * pixel, top, bottom: -top });
    this.camera.updateProjectionMatrix();
    this.redraw();
  }

  private redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.renderer.render(this.stage, this.camera);
    });
  }
}

function setPositions(object: Mesh | LineSegments, positions: Float32Array): void {
  object.geometry.dispose();
  object.geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
}
