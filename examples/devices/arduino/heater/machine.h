// Stands in for the sensor and the heater, which is 15% stronger than its model, in a draught that costs 5% of its power.
float rise, onTheWay[3];

float readTemperature() { return rise; }

// A real one sets its output, and waits until the next sample.
void heat(float percent, float seconds) {
  rise += (1 - exp(-seconds / 175)) * (1.035 * (onTheWay[2] - 5) - rise);
  onTheWay[2] = onTheWay[1];
  onTheWay[1] = onTheWay[0];
  onTheWay[0] = percent;
}
