// A site whose fleets are the kinds of machine in some work orders.
//
// Each kind fails and is mended as a whole. The form keeps its times with its fleet, as `machine`,
// and the API takes them as one part.

import { listAt } from "../pointer.js";

export const CREW = "Repair crew";

/** Give each fleet's `machine` to a request as a part. */
export function placeKinds(request) {
  const kinds = listAt(request, "/site/fleets").filter((fleet) => fleet?.machine);
  if (!kinds.length) return;
  const crew = request.site.crews?.[0]?.name;
  const parts = kinds.map(({ name, machine: { failure, repair } }) => ({
    name,
    fitted: [{ fleet: name }],
    failure,
    repair: { crew, ...repair },
  }));
  for (const fleet of kinds) delete fleet.machine;
  request.site.parts = [...listAt(request, "/site/parts"), ...parts];
}
