#!/usr/bin/env node
require("./launch.cjs")("sacprs");
