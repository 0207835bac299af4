onstart:
    pipeline.begin()


onsuccess:
    pipeline.say("Open reports/index.html")


onerror:
    pipeline.say(*pipeline.failures())
