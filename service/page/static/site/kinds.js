// A site whose fleets are the kinds of machine in some work orders. Each fails as a whole.

import { listAt } from "../pointer.js";

export const CREW = "Repair crew";

/** Give the work on whole machines to the site's crew, whatever that is called by now. */
export function placeKinds(request) {
  const crew = request.site.crews?.[0]?.name;
  for (const fleet of listAt(request, "/site/fleets").filter((each) => each?.repair))
    for (const work of [fleet.repair, ...listAt(fleet, "/planned_work")]) work.crew ??= crew;
}
