// Uses a Hailway on Monaco through libraries that were written for OSRM.
const assert = require('node:assert/strict');
const { OSRM } = require('osrm-rest-client');
const instructions = require('osrm-text-instructions')('v5');

// Given no address, the library would ask OSRM's public server.
const url = process.argv[2];
assert.equal(new URL(url).hostname, '127.0.0.1');
const osrm = OSRM({ osrm: url });

const fontvieille = [7.4165, 43.7311], port = [7.4215, 43.7355], larvotto = [7.4378, 43.7495];

async function main() {
  const { waypoints } = await osrm.nearest({ coordinates: [larvotto], number: 3 });
  assert.equal(waypoints.length, 3);
  assert.equal(waypoints[0].name, 'Boulevard du Larvotto');

  const coordinates = [fontvieille, port, larvotto];
  const { routes: [route] } = await osrm.route({
    coordinates, steps: true, alternatives: true, overview: 'full', geometries: 'geojson', radiuses: [100, 100, 100], continue_straight: false,
  });
  const told = route.legs.flatMap((leg, legIndex) => leg.steps.map(step => instructions.compile('en', step, { legIndex, legCount: 2 })));
  console.log(told.join('\n'));
  assert.match(told[0], /^Head /);
  assert.match(told.at(-1), /^You have arrived at your destination/);
  assert.ok(told.some(line => /take the \d\w\w exit onto Boulevard du Larvotto/.test(line)));

  const table = await osrm.table({ coordinates, sources: [0, 1], destinations: [1, 2], annotations: 'duration,distance' });
  route.legs.forEach((leg, i) => assert.deepEqual([table.durations[i][i], table.distances[i][i]], [leg.duration, leg.distance]));

  const direct = (await osrm.route({ coordinates: [fontvieille, larvotto], overview: 'full', geometries: 'geojson' })).routes[0];
  const track = direct.geometry.coordinates.filter((_, i, all) => i % 3 === 0 || i === all.length - 1);
  const { matchings, tracepoints } = await osrm.match({ coordinates: track, timestamps: track.map((_, i) => 1.7e9 + 10 * i), steps: true });
  assert.deepEqual([matchings.length, tracepoints.length], [1, track.length]);
  assert.ok(Math.abs(matchings[0].distance / direct.distance - 1) < 0.02, `${matchings[0].distance} m for ${direct.distance}`);

  await assert.rejects(osrm.route({ coordinates: [port, [7.45, 43.72]], radiuses: [100, 100] }), error => error.response.body.code === 'NoSegment');
}

main().catch(error => {
  console.error(error);
  process.exit(1);
});
