// What a dispatch over pixels is given.

layout(local_size_x = film_TileSide * film_TileSide) in;

// The pixels that adaptive sampling has not finished with, in no order.
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Worklist {
    uint count;
    uint pixels[];
};

// The slots that are waiting for a stage, in no order.
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Queue {
    uint slots[];
};

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer QueueLengths {
    uint waiting, passedOn; // for this stage, and for the next
};

// Mirrors pushConstants in gpu/dispatch.go.
layout(push_constant, scalar) uniform Dispatch {
    path_Job_ptr job;
    film_Film film;
    walk_Scene_ptr trees; // null with ray queries
    Worklist worklist;    // may be null
    uint firstGroup;
    uint samples;
    uint endTile; // only for review.comp
    // The rest is for stage.comp.
    uint assigns; // 1 if the slots are to be given their pixels
    uint64_t slots;
    Queue waiting, passedOn;
    QueueLengths lengths;
};

// Finds this invocation's pixel when a workgroup is a tile, which may reach past the image.
bool pixelOfTile(out uint index) {
    uint x, y;
    film_Tiles_Corner(job.v.Tiles, firstGroup + gl_WorkGroupID.x, x, y);
    x += gl_LocalInvocationIndex % film_TileSide;
    y += gl_LocalInvocationIndex / film_TileSide;
    index = y * job.v.Width + x;
    return x < job.v.Width && y < job.v.Height;
}

// Finds it when a workgroup is a run of the worklist.
bool pixelOfList(out uint index) {
    uint place = (firstGroup + gl_WorkGroupID.x) * gl_WorkGroupSize.x + gl_LocalInvocationIndex;
    if (place >= worklist.count) {
        return false;
    }
    index = worklist.pixels[place];
    return true;
}
