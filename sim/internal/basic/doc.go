// Package basic describes and draws the input of a basic link (see link.Link.IsBasic).
//
// Such a link is a GI/G/1 queue: the gaps between its units are independent, and so are their
// service times. [Inputs] has the two distributions, and a [Source] draws a gap and a service from
// one random word, by table look-up. Package lindley queues those units, and package tilt draws
// them from tilted distributions.
//
// [Source.Next] is the plain way to draw. [Source.Fill] and [BlockSampler] are fast paths that give
// the same units, in scalar assembly and with vector instructions.
package basic
