#!/usr/bin/env node
require("./launch.cjs")("sac2pkl");
