/** The data centres known by name, and how hard each may be pressed. */

import { UsageError } from "../../errors.ts";

export type Service = "event" | "station" | "dataselect";

export interface Centre {
  /** As messages call it: its usual name, or its URL. */
  name: string;
  /** The part before `/fdsnws/`. For a routing service, the part before `/query`. */
  url: string;
  /** It holds no data, and says which centres do. */
  routing: boolean;
  /** Services that it is known not to have. */
  lacks: readonly Service[];
  /** Requests at once. */
  connections: number;
  /** New requests in a second. It may be less than one. */
  perSecond: number;
  /** How long it wants to be left alone after it has answered 502. */
  restMs: number;
}

/** IPGP's limits, the strictest published for a second, serve for every centre that states none. */
const USUAL = { routing: false, lacks: [], connections: 2, perSecond: 5, restMs: 0 };
const CATALOGUE = { lacks: ["station", "dataselect"] } as const;
const ROUTER = { routing: true, lacks: ["event"] } as const;

/** The addresses are those that ObsPy 1.5.1 uses. */
const CENTRES: Record<string, Partial<Centre> & { url: string }> = {
  AUSPASS: { url: "https://auspass.edu.au" },
  BGR: { url: "https://eida.bgr.de" },
  BGS: { url: "https://eida.bgs.ac.uk" },
  EARTHSCOPE: {
    url: "https://service.earthscope.org",
    lacks: ["event"],
    connections: 5,
    perSecond: 10,
  },
  EIDA: { url: "https://www.orfeus-eu.org/eidaws/routing/1", ...ROUTER },
  EMSC: { url: "https://www.seismicportal.eu", ...CATALOGUE },
  EPOSFR: { url: "https://seisdata.epos-france.fr" },
  ETH: { url: "https://eida.ethz.ch" },
  GEOFON: { url: "https://geofon.gfz.de" },
  GEONET: { url: "https://service.geonet.org.nz" },
  ICGC: { url: "https://ws.icgc.cat" },
  IESDMC: { url: "http://batsws.earth.sinica.edu.tw" },
  IGN: { url: "https://fdsnws.sismologia.ign.es" },
  INGV: { url: "https://webservices.ingv.it" },
  IPGP: { url: "https://ws.ipgp.fr" },
  ISC: { url: "https://www.isc.ac.uk", ...CATALOGUE },
  KAGSR: { url: "http://sdis.emsd.ru" },
  KNMI: { url: "https://rdsa.knmi.nl" },
  KOERI: { url: "https://eida.koeri.boun.edu.tr" },
  LMU: { url: "https://erde.geophysik.uni-muenchen.de" },
  NCEDC: { url: "https://service.ncedc.org" },
  NIEP: { url: "https://eida-sc3.infp.ro" },
  NOA: { url: "https://eida.gein.noa.gr" },
  NRCAN: { url: "https://earthquakescanada.nrcan.gc.ca" },
  ORFEUS: { url: "https://www.orfeus-eu.org" },
  // It allows 30 requests a minute, and asks for 60 to 90 s of rest.
  RASPISHAKE: { url: "https://data.raspberryshake.org", perSecond: 30 / 60, restMs: 90_000 },
  SCEDC: { url: "https://service.scedc.caltech.edu" },
  TEXNET: { url: "http://rtserve.beg.utexas.edu" },
  "UIB-NORSAR": { url: "https://eida.geo.uib.no" },
  USGS: { url: "https://earthquake.usgs.gov", ...CATALOGUE },
  USP: { url: "https://sismo.iag.usp.br" },
};

const OTHER_NAMES: Record<string, string> = {
  GFZ: "GEOFON",
  IRIS: "EARTHSCOPE",
  IRISDMC: "EARTHSCOPE",
  ODC: "ORFEUS",
  RESIF: "EPOSFR",
};

/** Routing services and stored routes may still give these. */
const FORMER_URLS: Record<string, string> = { "https://ws.resif.fr": "EPOSFR" };

const named = (name: string): Centre => ({ name, ...USUAL, ...CENTRES[name] });

/** A centre by its name in any case, or by its URL. A URL may go on into `/fdsnws/`. */
export function findCentre(nameOrUrl: string): Centre {
  const text = nameOrUrl.trim();
  const name = OTHER_NAMES[text.toUpperCase()] ?? text.toUpperCase();
  if (name in CENTRES) return named(name);
  // This comes first, so that no later message repeats a password.
  if (text.includes("@")) {
    throw new UsageError("a centre's URL may hold no user or password: give them as credentials");
  }
  const address = /^https?:\/\//i.test(text) ? URL.parse(text) : null;
  if (!address) {
    throw new UsageError(
      `no data centre is called ${JSON.stringify(text)}: give a URL such as ` +
        `${CENTRES.GEOFON.url}, or one of ${Object.keys(CENTRES).join(", ")}`,
    );
  }
  const url = address.origin + address.pathname.replace(/\/fdsnws(\/.*)?$|(\/query)?\/*$/, "");
  // Routing services still name by http many centres that have moved to https.
  const secure = url.replace(/^http:/, "https:");
  const known = FORMER_URLS[secure] ??
    Object.keys(CENTRES).find((name) => [url, secure].includes(CENTRES[name].url));
  if (known) return named(known);
  return { name: url, url, ...USUAL, ...(url.endsWith("/routing/1") ? ROUTER : {}) };
}

/** Such as `https://geofon.gfz.de/fdsnws/station/1/query`. */
export function serviceUrl(centre: Centre, service: Service, method = "query"): string {
  return `${centre.url}/fdsnws/${service}/1/${method}`;
}
