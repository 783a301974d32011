"""MQTT, with JMRI's topics and payloads. See docs/mqtt.md."""
