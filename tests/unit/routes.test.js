import assert from "node:assert/strict";
import { test } from "node:test";
import { zipSync } from "fflate";
import { loadRoute } from "../../build/host/sim/route-file.js";
import { assertNear } from "../support/common.js";
import { writeScratch } from "../support/flights.js";

const load = (content) => loadRoute(writeScratch("route", content));
const gpx = (body) =>
  `<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">\n${body}\n</gpx>`;
const kml = (body) =>
  `<kml xmlns:gx="http://www.google.com/kml/ext/2.2">\n<Placemark>${body}</Placemark></kml>`;
const path = (coordinates) => kml(`<LineString><coordinates>${coordinates}</coordinates></LineString>`);

const [NOON, TWO] = ["2026-06-21T12:00:00Z", "2026-06-21T14:00:00Z"];
const point = (tag, lat, lon, ele, time) =>
  `<${tag} lat="${lat}" lon="${lon}"><ele>${ele}</ele><time>${time}</time></${tag}>`;
const points = (tag) => point(tag, 42.5, -71.25, 3048, NOON) + point(tag, 43.5, -71.25, 12192, TWO);
const CSV = `time,lat,lon,altitude\n${NOON},42.5,-71.25,3048\n${TWO},43.5,-71.25,12192\n`;
const TRACK = kml(
  `<gx:Track><when>${NOON}</when><when>${TWO}</when><gx:coord>-71.25 42.5 3048</gx:coord><gx:coord>-71.25 43.5 12192</gx:coord></gx:Track>`,
);
const KMZ = zipSync({ "files/icon.png": new Uint8Array(9), "doc.kml": Buffer.from(TRACK) });

for (const [name, content] of Object.entries({
  "a GPX track beside a waypoint": gpx(
    `<metadata><time>2020-01-01T00:00:00Z</time></metadata><wpt lat="1" lon="1"/><trk><trkseg>${points("trkpt")}</trkseg></trk>`,
  ),
  "a GPX route": gpx(`<rte>${points("rtept")}</rte>`),
  "GPX waypoints in UTF-16": Buffer.from(`\ufeff${gpx(points("wpt"))}`, "utf16le"),
  "gx:Track": TRACK,
  KMZ,
  "KML placemarks": kml(
    `<TimeStamp><when>${NOON}</when></TimeStamp><Point><coordinates>-71.25, 42.5, 3048</coordinates></Point></Placemark><Placemark>` +
      `<Point><coordinates>-71.25,43.5,12192</coordinates></Point><TimeStamp><when>${TWO}</when></TimeStamp>`,
  ),
  CSV,
  "a German spreadsheet":
    '\ufeffFlug 7;;;\r\n\r\nDate;Time (UTC);LAT;Long;Height [m];Note\r\n21.06.2026;12:00;42,5;-71,25;3.048;"a;\r\nb"\r\n;;;\r\n21.06.2026;14:00;43,5;-71,25;12.192,0;',
  "an American one": `Timestamp,Latitude,Longitude,Alt (ft)\n6/21/2026 8:00 AM -04:00,42°30'0.0"N,71°15'W,"10,000"\n"Jun 21, 2026 2:00 PM",N43 30.0,W 71.25,"40,000"`,
  "a predictor's, newest first":
    "epoch\tlng\tlat\taltitude_km\n1782050400\t288.75\t43.5\t12.192\n1782043200000\t288.75\t42.5\t3.048",
})) {
  test(`${name} gives the same flight`, () => {
    const route = load(content);
    assert.deepEqual([route.startMs, route.durationS], [Date.parse(NOON), 7200]);
    const expected = { lat: 43, lon: -71.25, altitudeM: 7620, speedKn: 30.0202 };
    for (const [key, value] of Object.entries(expected)) assertNear(route.at(3600)[key], value, 1e-4, key);
    assertNear(route.at(1e9).lat, 43.5, 0);
    assert.equal(route.at(7200).speedKn, 0);
    assert.equal(route.at(0).lat, 42.5);
  });
}

test("Los Angeles to New York follows the Aviation Formulary's great circle", () => {
  const route = load(`lat,lon\n33 57 N,118 24 W\n40 38 N,73 47 W`);
  assert.equal(route.startMs, undefined);
  // Its nautical mile is a minute of arc: 2144 of them, on a first course of 66 degrees.
  assertNear(route.durationS / 60 / 1.000675, 2144, 0.5);
  assertNear(route.at(0).courseDeg, 66, 0.2);
  const { lat, lon, speedKn, altitudeM } = route.at(0.4 * route.durationS);
  assertNear(lat, 38 + 40.167 / 60, 1e-4);
  assertNear(lon, -(101 + 37.57 / 60), 1e-4);
  assertNear(speedKn, 60, 1e-9);
  assert.equal(altitudeM, 12_000);
});

test("a path drawn on the ground flies at float, the short way across the date line", () => {
  const route = load(path("179,0,0 -179,0,0"));
  assertNear(route.at(0.25 * route.durationS).lon, 179.5, 1e-9);
  assertNear(route.at(0.75 * route.durationS).lon, -179.5, 1e-9);
  assertNear(route.at(9).courseDeg, 90, 1e-9);
  assert.equal(route.at(9).altitudeM, 12_000);
});

test("gaps in times and altitudes are filled, and repeated points do no harm", () => {
  const route = load("elapsed_min,lat,lon,alt\n0,0,0,\n0,0,0,100\n,0,1,\n,,,\n40,0,4,500\n50,0,4,NA\n,0,5,");
  assertNear(route.at(600).lon, 1, 1e-9);
  assertNear(route.at(600).altitudeM, 200, 1e-6);
  assert.deepEqual([route.at(2700).speedKn, route.at(2700).altitudeM], [0, 500]);
  assertNear(route.durationS, 3000 + 3602.4, 0.1);
  assert.equal(load("time lat lon\n06:00 1 1\n23:00 1 2\n01:00 1 3").durationS, 19 * 3600);
  assert.deepEqual(load("Grid\nFN42").at(5), {
    lat: 42.5,
    lon: -71,
    altitudeM: 12_000,
    speedKn: 0,
    courseDeg: 0,
  });
});

test("a file of many chunks is read whole", () => {
  const tuples = Array.from({ length: 30_000 }, (_, index) => `${(index / 1000).toFixed(6)},0.000000,9000`);
  for (const content of [path(tuples.join("\n")), `lon,lat,alt\n${tuples.join("\r\n")}`])
    assertNear(load(content).durationS, 29.999 * 3602.43, 0.5);
});

test("broken files are refused with line and cause", () => {
  for (const [content, message] of [
    ["", /is empty/],
    ["1,2,3\n4,5,6", /line 1: there are no headings/],
    ["lat,lon\n", /no positions/],
    ["lat,lon\n1,2\n\n120,40", /line 4: .*swapped/],
    ["lat,lon\n1,2\n3,", /line 3: the longitude is missing/],
    ["lat,lon\n1,5,2,5", /line 2: this row has 4 fields/],
    ["lat,lon\n-5 S,2", /line 2: "-5 S" is not a latitude/],
    ['lat,lon,note\n1,2,"open\n3,4,x', /line 2: a quotation mark is never closed/],
    ["lat,lon,latitude\n1,2,3", /line 1: .*mean the same/],
    ["lat,lon,alt_yd\n1,2,3", /line 1: the heading "alt_yd" is unclear/],
    ["lat;lon;alt\n1;2;12,000", /line 2: .*decimals or thousands/],
    ["lat,lon,alt\n1,2,120000", /line 2: the altitude 120000 m/],
    ["lat,lon,time\n1,2,01/02/2026 12:00", /line 2: .*day or its month first/],
    ["lat,lon,time\n1,2,2026-02-30T12:00Z", /line 2: .*is not a time/],
    ["lat,lon,time\n1,2,2026-02-30T12:00:00Z", /line 2: .*is not a time/],
    ["lat,lon,time\n1,2,2026-13-01T12:00:00.000Z", /line 2: .*is not a time/],
    ["lat,lon,time\n1,2,46174.5", /line 2: the time "46174.5" is unclear/],
    [`${CSV}${NOON},44,-71,9000`, /line 4: this time is out of order/],
    [gpx("<trk/>"), /no track, route, path or points/],
    [gpx('<wpt lat="1"/>'), /line 3: the longitude is missing/],
    [gpx('<wpt lat="1" lon="2">\n<ele>high</ele></wpt>'), /line 4: the altitude "high" is not a number/],
    [gpx(points("wpt")).slice(0, -20), /line 3: .*cut short/],
    [gpx("<trk>\n</rte>"), /line 4: .*unexpected close tag/],
    [`<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>`, /line 1: .*entity/],
    [gpx("<a>".repeat(200)), /nested deeper than 100/],
    ["<html></html>", /neither GPX nor KML/],
    [path("1,2\n3,4\n5"), /line 4: "5" is not longitude,latitude/],
    [TRACK.replace(/<when>.*?<\/when>/, ""), /line 2: this track has 1 <when> and 2 <coord>/],
    [KMZ.subarray(0, 150), /cut short/],
    [zipSync({ "sheet.xml": new Uint8Array(9) }), /no KML in it/],
  ])
    assert.throws(() => load(content), { name: "InputError", message });
});
