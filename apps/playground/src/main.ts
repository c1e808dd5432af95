import { startFrontier } from "./frontier/view.js";
import { startGeometry } from "./geometry/view.js";
import { startLandscape } from "./landscape/view.js";
import { startWorkbench } from "./workbench/workbench.js";

startWorkbench();
startFrontier();
startGeometry();
startLandscape();
